/**
 * The entry point: the table of commands, exit codes, signals, and how an error reaches the user.
 * Each command lives in the package of its subject.
 */
package io.loadctl.cli;
