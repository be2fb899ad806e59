import os

os.environ["ORT_DISABLE_TELEMETRY"] = "1"  # RapidOCR may start ONNX Runtime before our own code does
