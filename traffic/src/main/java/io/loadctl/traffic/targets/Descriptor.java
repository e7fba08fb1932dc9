package io.loadctl.traffic.targets;

/**
 * What the rest of the product knows of one protocol or store. Making one, and calling the methods
 * that check a spec, loads no client library.
 */
public interface Descriptor {}
