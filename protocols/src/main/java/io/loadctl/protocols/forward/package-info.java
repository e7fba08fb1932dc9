/** Fluent Forward: chunks of MessagePack entries, their acknowledgements and the shared key. */
package io.loadctl.protocols.forward;
