"""Users' tables and studies."""
