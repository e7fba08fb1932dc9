/** Follows a file that a receiver writes, through rotation and truncation. */
package io.loadctl.agent.delivery.file;
