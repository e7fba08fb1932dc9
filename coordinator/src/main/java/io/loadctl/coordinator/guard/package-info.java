/**
 * Refuses runs and changes of rate that a coordinator's owner has forbidden, whoever asks for them:
 * a client, the HTTP API, a schedule or another member.
 */
package io.loadctl.coordinator.guard;
