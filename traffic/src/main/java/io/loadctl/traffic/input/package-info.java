/**
 * Reads what people type and save: durations, amounts and text files. Whatever is wrong with it
 * becomes a {@link io.loadctl.traffic.input.BadInputException} that says what, where and how to fix
 * it.
 */
package io.loadctl.traffic.input;
