/**
 * Jazzer targets for the parsers that we wrote. {@code bench/fuzz} runs each class whose name ends
 * in {@code Fuzzer}; what one finds becomes a test beside the parser.
 */
package io.loadctl.bench.fuzz;
