/**
 * Reports as text for a person: the live line while a run lasts, the summary at its end, and
 * tables.
 */
package io.loadctl.cli.terminal;
