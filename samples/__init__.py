"""The samples. Their data ship as `masp_cad.samples`, for `masp-cad sample` to copy."""
