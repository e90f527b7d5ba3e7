"""Operations that change the data, and the record of those changes."""
