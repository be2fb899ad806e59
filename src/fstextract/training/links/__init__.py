"""The linker: pages whose labels are known, and the network that learns from them."""
