/** Random numbers that follow from a seed and a message's index alone. */
package io.loadctl.traffic.dice;
