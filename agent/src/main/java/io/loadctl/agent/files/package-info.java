/** The files of runs, fetched from the coordinator and kept by their hashes. */
package io.loadctl.agent.files;
