package io.loadctl.cli.learn;

import java.util.List;

/**
 * A scenario, and how close it comes to its samples.
 *
 * @param yaml the scenario file's text
 * @param coveredLines the lines whose template is in the scenario
 * @param generalisedLines those of them that were too rare to keep their words
 * @param fixedWords the samples' words that remain and are not on the built-in list
 */
public record LearntScenario(
    String yaml,
    long lines,
    long records,
    int templates,
    long coveredLines,
    long generalisedLines,
    Measurements sample,
    Measurements result,
    List<String> fixedWords) {}
