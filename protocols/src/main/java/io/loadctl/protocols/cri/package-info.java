/** Container logs in a folder, as a kubelet's node has them. */
package io.loadctl.protocols.cri;
