/** Where a user's history and configuration are kept. */
package io.loadctl.cli.folders;
