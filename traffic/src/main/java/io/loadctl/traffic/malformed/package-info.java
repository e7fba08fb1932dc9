/**
 * The kinds of bad message that {@code --malformed} makes on purpose, and which messages of a
 * stream get them. The package {@code message} writes them.
 */
package io.loadctl.traffic.malformed;
