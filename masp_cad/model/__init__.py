"""Plain frozen records. Import each from its module: only `assembly` needs numpy."""
