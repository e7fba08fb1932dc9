/** RELP: syslog with an acknowledgement for each message. */
package io.loadctl.protocols.relp;
