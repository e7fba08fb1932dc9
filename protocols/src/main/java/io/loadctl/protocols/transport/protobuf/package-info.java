/**
 * Writes Protocol Buffers straight into buffers. A length that is not known yet gets a slot of
 * fixed width and is filled in afterwards, as every parser takes a varint with needless leading
 * zeros.
 */
package io.loadctl.protocols.transport.protobuf;
