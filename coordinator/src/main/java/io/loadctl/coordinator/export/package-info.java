/**
 * A report as a file: JSON, a page, a CSV timeline and JUnit XML. Each is a view of the one {@code
 * RunReport} and works out no figure of its own, so they cannot disagree.
 */
package io.loadctl.coordinator.export;
