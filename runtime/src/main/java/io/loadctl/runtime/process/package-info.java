/**
 * What every loadctl process needs in the same form: threads that hide no error, native libraries,
 * tasks at exit, and what to do when memory runs out.
 */
package io.loadctl.runtime.process;
