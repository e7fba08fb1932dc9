/**
 * The coordinator's HTTP port: health, metrics, the JSON API and the dashboard. The API only
 * translates, into the same calls that gRPC clients make, after {@code Gate} has let a request in.
 */
package io.loadctl.coordinator.http;
