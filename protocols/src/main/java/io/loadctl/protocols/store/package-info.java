/**
 * What every store's reader is made of: the contract of its kind, its credentials, and HTTP to a
 * search server.
 */
package io.loadctl.protocols.store;
