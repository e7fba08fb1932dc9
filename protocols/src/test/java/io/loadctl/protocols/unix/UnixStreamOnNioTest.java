package io.loadctl.protocols.unix;

class UnixStreamOnNioTest extends UnixStreamTest {
  @Override
  protected boolean usesNativeSockets() {
    return false;
  }
}
