/**
 * The pattern language. A pattern is parsed once into immutable elements, and compiled for each
 * sender thread into steps that write bytes and allocate nothing. What a step writes follows from
 * the seed and the message's index alone, so any agent can write any message.
 */
package io.loadctl.traffic.pattern;
