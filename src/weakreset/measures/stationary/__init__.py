"""The long-time law: its density and its first four moments."""
