/**
 * The search load: queries that the observer of a store sends while the load runs. Each is timed
 * from when it was due, and its answer is checked against what the store has shown before.
 */
package io.loadctl.observer.query;
