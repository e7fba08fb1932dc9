package io.loadctl.traffic.delivery;

import java.util.List;

/**
 * What is constant about a store.
 *
 * @param usage how an entry of {@code --verify} is written, for help and errors
 */
public record StoreFacts(List<String> schemes, String usage, PlaceTraits traits) {}
