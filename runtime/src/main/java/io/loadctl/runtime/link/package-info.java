/**
 * The way to a coordinator: a stream that connects again whenever it ends or falls silent, and the
 * fleet's clock as measured over it. Agents and joined sinks both use it.
 */
package io.loadctl.runtime.link;
