/**
 * The one description of a run. {@link io.loadctl.traffic.spec.SpecKeys} is the table of what users
 * can set, from which flags, scenario keys, the schema and the HTTP API follow; {@link
 * io.loadctl.traffic.spec.Specs} is the one place that checks a spec and fills in its defaults.
 */
package io.loadctl.traffic.spec;
