from toughdb.cli import main

main()
