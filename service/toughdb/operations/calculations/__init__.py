"""Operations that answer a question and store nothing."""
