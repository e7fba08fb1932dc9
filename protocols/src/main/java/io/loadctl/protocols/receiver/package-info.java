/**
 * What every protocol's receiver is made of: decoders, request bodies and the memory that they may
 * hold.
 */
package io.loadctl.protocols.receiver;
