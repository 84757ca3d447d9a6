"""Bytes in and out: compression, encodings, safe XML and atomic writes."""
