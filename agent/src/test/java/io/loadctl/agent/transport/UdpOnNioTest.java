package io.loadctl.agent.transport;

import io.netty.channel.EventLoop;

class UdpOnNioTest extends UdpTest {
  @Override
  protected EventLoop newLoop() {
    return Sockets.newLoop("contract", false);
  }
}
