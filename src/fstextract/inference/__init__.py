"""Load model folders and run their networks with ONNX Runtime."""
