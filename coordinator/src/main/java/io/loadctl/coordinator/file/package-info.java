/**
 * The files that specs refer to, such as dictionaries, replays and certificates. They travel in
 * chunks, are named by their hash, and are kept while a run or a schedule needs them.
 */
package io.loadctl.coordinator.file;
