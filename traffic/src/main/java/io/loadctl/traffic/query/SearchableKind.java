package io.loadctl.traffic.query;

import io.loadctl.traffic.delivery.StoreKind;

/** The descriptor of a store that takes a search load. */
public interface SearchableKind extends StoreKind {
  /** Refuses a user's query that is not for this store, or that could do more than read. */
  default void checkQuery(String text) {}

  /** Whether the user may say which field has a record's time. */
  default boolean takesTimeField() {
    return false;
  }
}
