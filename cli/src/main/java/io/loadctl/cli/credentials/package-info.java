/**
 * The tokens and certificates with which a fleet's processes trust each other: making them, and
 * finding them.
 */
package io.loadctl.cli.credentials;
