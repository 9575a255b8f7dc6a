from bdmst.cli import main

main()
