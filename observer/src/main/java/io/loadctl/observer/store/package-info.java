/** Counting a run's stamps in a store, by queries or by reading its records as they come. */
package io.loadctl.observer.store;
