/**
 * {@code loadctl logger}: util-linux's logger, option for option and byte for byte. It runs once
 * per message in people's scripts, so it starts no cluster and no event loop, and loads few
 * classes. Text here holds one byte per char, because a log line need not be valid UTF-8.
 */
package io.loadctl.cli.logger;
