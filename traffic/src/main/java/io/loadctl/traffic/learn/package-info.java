/**
 * Learns a scenario from samples of a log, in one pass and bounded memory. A record is cut into
 * fields, and a field into values. Records with the same punctuation and mostly the same words
 * share a template, as in the Drain method; a template counts the forms of each field and the
 * values in each form, and is written as a pattern that generates others like them.
 */
package io.loadctl.traffic.learn;
