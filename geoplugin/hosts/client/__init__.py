"""What the plugins share. It runs in the host, so it imports only the standard library, of Python 3.8 or newer."""
