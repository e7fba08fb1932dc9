/**
 * What every member keeps a copy of: finished reports, files, and the records of runs that go on. A
 * member that was away catches up from the others.
 */
package io.loadctl.coordinator.replica;
