"""Tell a full disk from other failures."""

import errno

FULL = {errno.ENOSPC, getattr(errno, "EDQUOT", errno.ENOSPC)}
SQLITE_FULL, POSTGRESQL_FULL = "SQLITE_FULL", "53100"


def is_disk_full(error: BaseException | None) -> bool:
    if error is None:
        return False
    return (
        getattr(error, "errno", None) in FULL
        or getattr(error, "sqlite_errorname", "") == SQLITE_FULL
        or getattr(error, "sqlstate", "") == POSTGRESQL_FULL
        or is_disk_full(error.__cause__ or error.__context__)
    )
