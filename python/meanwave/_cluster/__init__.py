"""Given particles at given places, solved exactly."""
