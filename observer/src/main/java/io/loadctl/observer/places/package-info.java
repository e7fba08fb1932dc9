/** Opening the reader for each kind of place. */
package io.loadctl.observer.places;
