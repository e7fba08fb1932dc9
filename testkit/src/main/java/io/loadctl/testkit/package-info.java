/**
 * What the tests of several modules share: real servers, child processes, and receivers that use
 * none of the product's code. Everything binds to loopback.
 */
package io.loadctl.testkit;
