package io.loadctl.cli.learn;

/**
 * A scenario, and how close it comes to its samples.
 *
 * @param yaml the scenario file's text
 */
record LearntScenario(
    String yaml,
    long lines,
    long records,
    LearntPattern pattern,
    Measurements sample,
    Measurements result) {}
