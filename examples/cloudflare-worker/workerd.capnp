using Workerd = import "/workerd/workerd.capnp";

const config :Workerd.Config = (
  sockets = [(name = "http", address = "127.0.0.1:8787", service = "edges")],
  services = [(name = "edges", worker = (
    compatibilityDate = "2026-01-01",
    modules = [
      (name = "worker.js", esModule = embed "dist/worker.js"),
      (name = "edges.wasm", wasm = embed "dist/edges.wasm"),
    ],
  ))],
);
