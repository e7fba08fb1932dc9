/**
 * Reads an export from its start to its end: a file, an object or standard input that holds lines,
 * JSON or CSV, perhaps compressed. It only finds where each record ends; an intake counts the
 * stamps.
 */
package io.loadctl.observer.export;
