/**
 * The stamp in a verified message: which run and sender it belongs to, its sequence, when it was
 * due, and a checksum of its text. Senders write it; observers scan for it and undo what pipelines
 * did to the text without harm.
 *
 * <p>A stamp begins with {@code lcd} for load or {@code lcm} for a marker, 8 digits that are a hash
 * of the run's id, and {@code -}. Then come 32 digits, which are four words of 40 bits. Digits are
 * base 32. Stamps in users' archives are checked by later releases, so this layout must stay
 * readable.
 *
 * <pre>
 * bits   field
 * 2, 2   the width of the next two fields: 5, 9, 13 or 17 bits
 * 60     the agent's number in the run, its connection, and in the rest the connection's sequence
 * 8      the PRI value, or 255 for none; from 254 down, the kind of a malformed message
 * 8      the top of the due time in microseconds, modulo 2^38
 * 40     the proof of the text
 * 30     the rest of the due time
 * 10     a check of the stamp
 * </pre>
 *
 * <p>The check is chosen so that the XOR of the run, the third letter and the four words, taken in
 * pieces of 10 bits, is 33 times a code. The code is 8 higher for a text with several lines.
 *
 * <pre>
 * code   the text is                  the proof, with its bits
 * 1, 2   before the stamp; after it   its length (20), its CRC-32C (20)
 * 3, 4   on both sides; and one has   both lengths modulo 1,024 (10, 10), CRC-32C of both (20)
 *        1,024 bytes or more
 * 5      elsewhere in the record      its length (20), its CRC-32C (20)
 * 6      a JSON object                its members up to 15 (4), a hash that ignores their order
 *                                     (18), its CRC-32C (18)
 * </pre>
 */
package io.loadctl.traffic.stamp;
