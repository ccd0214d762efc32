"""Writes the Stata and Parquet files of this folder, except the one from make.R. Needs pandas and pyarrow."""

import datetime
import decimal

import numpy as np
import pandas as pd

ROW = np.arange(24)
STAMP = datetime.datetime(2020, 1, 1)


def panel():
    """Two places with twelve periods each, which start before 1960. The tests restate these formulas."""
    step = ROW % 12
    return pd.DataFrame(
        {
            "place": pd.Categorical(np.where(ROW < 12, "Nörd", "Süd")),
            "code": np.where(ROW < 12, "AA", "BB"),
            "story": np.where(ROW < 12, "long " * 20, ""),
            "day": pd.date_range("1959-12-26", periods=12)[step],
            "month": pd.date_range("1959-07-01", periods=12, freq="MS")[step],
            "quarter": pd.date_range("1958-10-01", periods=12, freq="QS")[step],
            "y": np.where(step == 11, np.nan, ROW / 7),
            "single": np.where(step == 0, -99.99, ROW / 7).astype("float32"),
            "tiny": (ROW - 127).astype("int8"),
            "small": (32_717 + ROW).astype("int16"),
            "whole": (-70_000 * ROW).astype("int32"),
        }
    )


def write_stata(release, byteorder):
    extra = {"convert_strl": ["story"]} if release > 114 else {}
    dates = {"day": "td", "month": "tm", "quarter": "tq"}
    panel().to_stata(
        f"pandas-{release}-{byteorder}.dta",
        version=release,
        byteorder=byteorder,
        convert_dates=dates,
        write_index=False,
        time_stamp=STAMP,
        **extra,
    )


def write_parquet():
    table = panel()
    table["day"] = table["day"].dt.date
    table["quarter"] = table["quarter"].dt.to_period("Q")
    table["tokyo"] = table["month"].dt.tz_localize("Asia/Tokyo")
    table["money"] = [decimal.Decimal(int(row) - 5).scaleb(-2) for row in ROW]
    table["odd"] = ROW % 2 == 1
    table["items"] = [[1, 2]] * len(ROW)
    table.to_parquet("pandas.parquet")
    table.set_index("month").to_parquet(
        "pandas-v2.parquet",
        compression="zstd",
        data_page_version="2.0",
        row_group_size=10,
        use_dictionary=False,
        column_encoding={"day": "DELTA_BINARY_PACKED", "month": "DELTA_BINARY_PACKED", "y": "BYTE_STREAM_SPLIT"},
    )


def write_constant(name, rows, columns):
    """A column of one value packs into next to nothing."""
    table = pd.DataFrame(np.zeros((rows, columns), dtype="int8")).add_prefix("y")
    table.to_parquet(name, row_group_size=rows, max_rows_per_page=rows, write_statistics=False)


for release, byteorder in [(114, "little"), (114, "big"), (117, "little"), (118, "big"), (119, "little")]:
    write_stata(release, byteorder)
write_parquet()
pd.DataFrame({"y": range(12)}, pd.date_range("2023-03-20", periods=12, tz="Europe/Berlin")).to_parquet("berlin.parquet")
write_constant("too-long.parquet", 16_000_001, 1)
write_constant("too-many-cells.parquet", 16_000_000, 16)
