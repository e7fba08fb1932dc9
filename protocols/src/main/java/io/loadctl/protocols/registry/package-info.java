/** The one list of protocols and stores. Nothing else names them. */
package io.loadctl.protocols.registry;
