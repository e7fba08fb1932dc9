/**
 * A file's lines as message texts. The file is unpacked and indexed once into temporary files that
 * are mapped into memory, so any thread reads any line by its number, and the heap does not grow
 * with the file.
 */
package io.loadctl.traffic.replay;
