/** Loki: pushing, receiving a push, and searching. */
package io.loadctl.protocols.loki;
