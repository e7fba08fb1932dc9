/**
 * Shell completion and the manual page. Both are written from the commands' own model, so a new
 * flag is in them without further work.
 */
package io.loadctl.cli.manual;
