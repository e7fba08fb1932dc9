/**
 * What every kind of loadctl process needs in the same form: its threads, and its small HTTP
 * server. It lies in this module because agents and coordinators share no other that has threads.
 */
package io.loadctl.runtime.process;
