"""Assessment methods. Each sees arrays alone; `table.py` lists them."""
