/**
 * The search load as a run describes it: its queries, and the texts that their patterns give. The
 * observer of the store sends them.
 */
package io.loadctl.traffic.query;
