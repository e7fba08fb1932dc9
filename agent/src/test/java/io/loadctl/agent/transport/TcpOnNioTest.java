package io.loadctl.agent.transport;

import io.netty.channel.EventLoop;

class TcpOnNioTest extends TcpTest {
  @Override
  protected EventLoop newLoop() {
    return Sockets.newLoop("contract", false);
  }
}
