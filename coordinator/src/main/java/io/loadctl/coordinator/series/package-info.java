/**
 * Takes the series and events that clients and joined sinks feed into live runs, and puts them into
 * the reports. It knows no series and no kind of event by name.
 */
package io.loadctl.coordinator.series;
