/**
 * What every store's reader is made of: its two contracts, its credentials, and HTTP to a search
 * server.
 */
package io.loadctl.protocols.store;
